"""Pictures of fixed-pitch print to text, column for column. This package knows nothing of groundwater.

`job.read_scan` is the way in. A scanned page goes through these, in order:

    pages, pdf, pictures            its picture, in grey
    cleaning, upright, posing       its ink, level and the right way up
    lines, columns, cells           a small picture of each character
    learning                        the printer's type, from all the pages (with engine, typeface and wear)
    decoding, specks                a character, a blank or a doubt for each cell
    typesetting                     its lines of text

A PDF's page that was never scanned goes through pdf_characters and typed instead. Both ways end in a `result.Scan`.
"""
