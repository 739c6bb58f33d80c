"""The keyword cards that all companion decks share.

grammar      how a kind of deck declares its keywords, their values and their tables
reader       from a deck's cards to a `Script`, by way of the next four
tokens       one card, cut into words
statements   those words, as a keyword's values and options
tables       a keyword's table, from the rows below it or from a file
places       tables of longitude and latitude, put on one plane
script       what was read, and how a kind of deck reports a fault in it
"""
