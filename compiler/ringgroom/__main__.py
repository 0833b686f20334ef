from ringgroom.cli import main

main()
