"""For tests/test_every_route.py."""

from portal.sftp.models import IncomingFile, Server, SftpKey


def examples(world):
    host_key = {"public": "ssh-ed25519 AAAA", "digest": "cd" * 32, "private": ""}
    Server.objects.update_or_create(pk=1, defaults={"port": 2222, "host_keys": [host_key]})
    holder = world.member("compliance")
    key = SftpKey.unscoped.create(
        membership=holder, name="Nightly job", algorithm="ssh-ed25519", digest="ab" * 32
    )
    IncomingFile.unscoped.create(
        membership=holder, folder="inbox", name="july.837", reason="The file is empty."
    )
    of_key = ("sftp-key-revoke", "api-sftp_keys-detail", "api-sftp_keys-revoke")
    return {route: {"pk": key.pk} for route in of_key}
