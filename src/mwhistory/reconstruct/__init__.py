"""The reconstruction: the log parser and the two walks. Pure Python, which imports no engine and no dbt."""
