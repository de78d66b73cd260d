"""Times dulse beside its peers, after checking that their answers agree."""
