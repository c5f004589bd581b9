"""What every algorithm stands on. Nothing unchecked passes from here to a kernel."""
