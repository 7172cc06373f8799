"""The history of a MediaWiki wiki, rebuilt from its tables and its log."""

__version__ = "0.1.0"
