#!/bin/sh
# Written by "tde-hidden install", which overwrites any edit.
# The command takes the files from the environment, as the arguments lose a %f in a name.
exec /bin/sh @SHELL@ @ACTION@
