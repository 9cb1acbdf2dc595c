"""Why claims fail, over time, and the part of the uploaded file behind each error."""
