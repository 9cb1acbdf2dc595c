"""Reports on encounter data for external reviewers and CMS, and the independent audits of it."""
