"""A folder as `score` and `import` read it."""

from demo.synthetic import files


def write_folder(folder, encounters, **tables):
    """`encounters` maps "PLAN/DATE/NAME" to bytes or to claims. Each table is a list of rows."""
    (folder / "encounters").mkdir(parents=True)
    for name, rows in {"plans": [{"plan": "A"}], **tables}.items():
        (folder / f"{name}.csv").write_bytes(files.table(rows))
    for name, content in encounters.items():
        path = folder / "encounters" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        claims = (
            content
            if isinstance(content, bytes)
            else files.table(row for rows in content for row in rows)
        )
        path.write_bytes(claims)
    return folder
