"""What each page says about a result, as blocks that the dashboard and the report both draw."""
