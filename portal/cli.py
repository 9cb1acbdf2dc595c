"""The `planwatch` command, which is also `manage.py`."""

import io
import os
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

COMMANDS = {
    "demo": "serve the portal with synthetic data",
    "serve": "serve the portal",
    "worker": "run a Celery worker",
    "scheduler": "start each day's work: deadlines, reminders and runs",
    "sftp": "serve SFTP, through which plans send files and fetch responses",
    "inspect": "read one file and say what is in it",
    "score": "score a folder of files, storing nothing",
    "import": "load a folder of files into a state",
    "calc": "apply one rule of a rulebook to JSON inputs",
    "check": "check a rulebook and run its examples; with none, check the installation",
    "adduser": "give a person a role",
    "resetmfa": "reset a person's two-step sign-in, and unlock them",
    "backup": "copy the database and the files into a folder",
    "restore": "load a backup into an empty installation",
    "verify": "check the stored files and the audit trail, or a backup",
}
# These never touch the installation's data, whatever the environment names.
STANDALONE = {"inspect", "score", "calc"}
_SERVICES = {"serve", "worker", "scheduler", "sftp", "check"}
_INSTALLATION = (
    "PLANWATCH_FILES",
    "DATABASE_URL",
    "REDIS_URL",
    "EMAIL_URL",
    "PLANWATCH_PRODUCTION",
)


def main(argv: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if argv is None else argv
    command = arguments[0] if arguments else ""
    if command == "--version":
        from importlib.metadata import version

        print(version("planwatch"))
        return
    if command in ("", "-h", "--help"):
        print(_usage(), file=sys.stdout if command else sys.stderr)
        sys.exit(0 if command else 2)

    os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    # Whatever this process writes may hold patient data.
    os.umask(0o077)
    with _quiet_on_ctrl_c(), ExitStack() as cleanup:
        if is_standalone(arguments):
            folder = cleanup.enter_context(tempfile.TemporaryDirectory(prefix="planwatch-"))
            os.environ["PLANWATCH_DATA_DIR"] = folder
            for name in _INSTALLATION:
                os.environ.pop(name, None)
        if command == "inspect":
            _inspect(arguments)
        else:
            _run(command, arguments)


@contextmanager
def _quiet_on_ctrl_c() -> Iterator[None]:
    """Let the command tidy up, and end with the shell's usual status. A second Ctrl-C ends it at once."""
    pressed = []

    def interrupt(*_: object) -> None:
        pressed.append(True)  # DuckDB and others turn the exception into one of their own
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        raise KeyboardInterrupt

    # A shell has background commands ignore Ctrl-C, and only the main thread may handle it.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        with suppress(ValueError):
            signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    except (KeyboardInterrupt, Exception):
        if not pressed:
            raise
        sys.exit(128 + signal.SIGINT)
    finally:
        if signal.getsignal(signal.SIGINT) is interrupt:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def is_standalone(arguments: list[str]) -> bool:
    """`check` is also Django's command, and stands alone only when it is given a rulebook."""
    command, *rest = arguments
    given = [argument for argument in rest if argument != "--json"]
    names_a_rulebook = len(given) == 1 and not given[0].startswith("-")
    return command in STANDALONE or (command == "check" and names_a_rulebook)


def _inspect(arguments: list[str]) -> None:
    """Run `inspect` without loading Django's apps, which takes longer than reading a small file."""
    import portal.settings  # noqa: F401 - it also makes garbage collection rarer
    from portal.management.commands.inspect import Command

    Command().run_from_argv(["planwatch", *arguments])


def _run(command: str, arguments: list[str]) -> None:
    import django
    from django.conf import settings
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line, get_commands

    try:
        django.setup()
        from portal.operations import production

        if command in _SERVICES and not is_standalone(arguments):
            production.refuse_demo_accounts()
        production.warn_of_omissions()
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    if command == "demo" and settings.PRODUCTION:
        sys.exit("The demo does not run in production. Unset PLANWATCH_PRODUCTION.")
    if command != "help" and command not in get_commands():
        print(f'"{command}" is not a command.\n\n{_usage()}', file=sys.stderr)
        sys.exit(2)
    execute_from_command_line(["planwatch", *arguments])


def _usage() -> str:
    lines = [f"  {name:<11}{purpose}" for name, purpose in COMMANDS.items()]
    return "\n".join(["usage: planwatch COMMAND [--help]", "", *lines])
