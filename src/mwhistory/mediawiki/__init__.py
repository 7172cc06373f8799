"""Facts about MediaWiki: its tables, titles, namespaces, languages, times, log formats and API."""
