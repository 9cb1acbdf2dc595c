from portal.web.lists import Column, Listing, OfPlan, Search


class KeyList(Listing):
    title = "SFTP keys"
    prefix = "keys"
    sort = "-registered"
    columns = [
        Column("Used by", "name"),
        Column("Fingerprint", "fingerprint", export_only=True),
        Column("Signs in as", "membership__person__name"),
        Column("At", lambda key: key.membership.organization, export_only=True),
        Column("Registered", "created_at"),
        Column("Last used", "last_used_at"),
        Column("Actions", unseen=True),
    ]
    search = Search("name", "membership__person__name", label="Use or holder")
    plan = OfPlan("membership__plan")


class NotTakenList(Listing):
    title = "Files not taken"
    prefix = "files"
    columns = [
        Column("File", "name"),
        Column("Sent by", "membership__person__name"),
        Column("When", "changed_at"),
        Column("Status", "status"),
        Column("Reason", "reason", sort=False),
    ]
