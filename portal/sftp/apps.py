from django.apps import AppConfig


class SftpConfig(AppConfig):
    name = "portal.sftp"

    def ready(self) -> None:
        """Load the module that registers this app's receivers."""
        from portal.sftp import receivers
