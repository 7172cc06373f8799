"""Stores Wikibase constraint violations, and keeps a query service in step with them. It needs no JVM."""
