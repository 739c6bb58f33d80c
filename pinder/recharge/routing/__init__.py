"""A flood through a dam's pool, and the share of the runoff that it releases, after Gámez (1984), IV.3 and IV.5."""
