from allout.cli import main

main()
