"""Why a page is skipped. This file needs none of the extra's packages."""

from pinder.messages import msg

BLANK = msg("it is blank")
NO_PRINT = msg("no lines of print were found on it")
NOT_FIXED_PITCH = msg("its type is not of fixed pitch")
PROSE = msg("it is prose, not a printout")
ILLEGIBLE = msg("nothing on it is legible")
