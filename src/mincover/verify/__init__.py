"""Plans and certificates checked in exact arithmetic, without any solver."""
