"""For tests/test_every_route.py."""

from portal.sftp.models import IncomingFile, SftpKey


def examples(world):
    holder = world.member("compliance")
    key = SftpKey.unscoped.create(
        membership=holder, name="Nightly job", algorithm="ssh-ed25519", digest="ab" * 32
    )
    IncomingFile.unscoped.create(
        membership=holder, folder="inbox", name="july.837", reason="The file is empty."
    )
    of_key = ("sftp-key-revoke", "api-sftp_keys-detail", "api-sftp_keys-revoke")
    return {route: {"pk": key.pk} for route in of_key}
