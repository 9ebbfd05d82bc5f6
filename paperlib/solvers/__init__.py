"""Band edges of a periodic operator. Nothing here knows of models or plots."""
