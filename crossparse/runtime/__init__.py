"""What every layer needs: errors, progress, atomic writes, caches and parallel work. Not public."""
