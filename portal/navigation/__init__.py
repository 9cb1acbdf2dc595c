"""The sections of the portal, and the menu that each role sees."""
