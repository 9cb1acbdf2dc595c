"""Help in the portal: the pages of docs/, rendered."""
