"""The state's dated code lists: reading what publishers issue, and looking codes up by day."""

# The kind of its reference files and snapshots, and its name in a folder.
KIND = "code_lists"
