"""Studies: what is asked (`study`, `fields`), and answering it (`model`, `questions`, `running`)."""
