"""The search box. `registry` runs what each app has registered in its `finders`."""
