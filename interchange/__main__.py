from interchange.cli import main

main()
