"""Read a public key as people paste it: OpenSSH's line, PuTTY's block or PEM."""

import hashlib
import re
from typing import NamedTuple

from portal.problems import BadInput

_FEWEST_RSA_BITS = 2048
_ALGORITHMS = re.compile(r"ssh-ed25519|ssh-rsa|ecdsa-sha2-nistp(256|384|521)")
_STARTS = re.compile(r"(?m)^\s*(?:(?:ssh|ecdsa|sk)-\S+ AAAA|-+ ?BEGIN )")


class PublicKey(NamedTuple):
    algorithm: str
    digest: str


def digest_of(wire_format: bytes) -> str:
    return hashlib.sha256(wire_format).hexdigest()


def is_private(text: str) -> bool:
    return "PRIVATE KEY" in text or "PuTTY-User-Key-File" in text


def read(text: str) -> PublicKey:
    # These are slow to load, and every page loads this module.
    import asyncssh
    from cryptography.hazmat.primitives.serialization import load_ssh_public_key

    if is_private(text):
        raise _refusal(
            "That is a private key, and it was not saved. Make a new pair of keys, and paste the "
            "public one, from the file that ends in .pub."
        )
    if len(_STARTS.findall(text)) > 1:
        raise _refusal("That is more than one key. Register one at a time.")
    try:
        key = asyncssh.import_public_key(_unwrapped(text).encode())
    except ValueError as error:
        raise _refusal(
            "That is not a public key. Paste the whole of the file that ends in .pub. It starts "
            "with ssh-ed25519, ecdsa-sha2, ssh-rsa or ---- BEGIN SSH2 PUBLIC KEY."
        ) from error
    algorithm = key.get_algorithm()
    if not _ALGORITHMS.fullmatch(algorithm):
        raise _refusal("That kind of key is not accepted. Use an Ed25519, ECDSA or RSA key.")
    if algorithm == "ssh-rsa":
        bits = getattr(load_ssh_public_key(key.export_public_key()), "key_size", 0)
        if bits < _FEWEST_RSA_BITS:
            raise _refusal(f"That RSA key has {bits} bits. Use {_FEWEST_RSA_BITS} or more.")
    return PublicKey(algorithm, digest_of(key.public_data))


def _unwrapped(text: str) -> str:
    """Undo what editors and e-mail do to a key: a byte order mark, indents and line breaks."""
    lines = [line.strip() for line in text.lstrip("\ufeff").strip().splitlines()]
    if lines and lines[0].startswith("-"):
        return "\n".join(lines) + "\n"
    # The key runs from its algorithm's name to the space before its comment.
    found = re.match(r"(\S+)\s+([^ \t]+)", "\n".join(lines))
    return f"{found[1]} {''.join(found[2].split())}" if found else ""


def _refusal(message: str) -> BadInput:
    return BadInput.at("public_key", "bad_key", message)
