"""The style and the kinds of chart that pages share."""
