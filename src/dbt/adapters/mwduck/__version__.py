from mwhistory import __version__

version = __version__
