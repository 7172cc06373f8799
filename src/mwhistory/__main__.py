from mwhistory.cli.main import main

main()
