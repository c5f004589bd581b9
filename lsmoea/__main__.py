from lsmoea.cli import main

main(prog_name="lsmoea")
