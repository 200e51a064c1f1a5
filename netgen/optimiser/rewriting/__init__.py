"""Local rewriting at Toffoli level: passes that replace a few neighbouring gates at a time."""
