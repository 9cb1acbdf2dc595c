"""What a path leads to: a folder, a file in the inbox or a response in the outbox."""

import errno

from portal.accounts.models import Membership
from portal.sftp import folders, inbox, outbox
from portal.sftp.folders import OUTBOX, Listed, Place


def look_up(membership: Membership, place: Place) -> Listed:
    if place.path in folders.folders_of(membership):
        return Listed(place.name, is_folder=True)
    if place.folder == OUTBOX and (response := outbox.find(membership, place.name)):
        return response.listed()
    if file := inbox.find(membership, place):
        return Listed(file.name, file.changed_at, file.size)
    raise folders.not_found()


def listing(membership: Membership, place: Place) -> list[Listed]:
    if not look_up(membership, place).is_folder:
        raise NotADirectoryError(errno.ENOTDIR, "That is not a folder.")
    if place.path == OUTBOX:
        return outbox.listing(membership)
    places = [folders.place_of(path.encode()) for path in folders.folders_of(membership) if path]
    within = [Listed(each.name, is_folder=True) for each in places if each.folder == place.path]
    return within + inbox.listing(membership, place.path)


def remove(membership: Membership, place: Place) -> None:
    if place.folder == OUTBOX:
        outbox.remove(membership, place.name)
    else:
        inbox.remove(membership, place)
