"""Who wrote each word of a page, and what the page linked to, from its texts in order.

word       One typing of a word, known by a number. It keeps that number wherever it goes, and while it is absent.
sentence   A stretch of a line, up to a full stop. A list item or a row of a table is mostly one.
origin     The number of the text in which a word first appeared.
free       A word that is not in the text that is being read, so far.
"""
