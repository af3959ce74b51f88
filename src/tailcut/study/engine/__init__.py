"""What every study runs on. A study is a declaration (`declaration.py`), and the rest is here, once."""
