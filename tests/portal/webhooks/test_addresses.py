"""The guard on addresses, as a plain function. Nothing is sent, and no real name is looked up."""

import pytest

from portal.webhooks.addresses import NotAllowed, NotFound, check

PUBLIC = "93.184.216.34"
# From the IANA registries of special-purpose addresses, and the cloud providers' own.
NOT_PUBLIC = """
    0.0.0.0 10.0.0.1 100.64.0.0 100.127.255.255 127.0.0.1 127.255.255.254 169.254.169.254
    168.63.129.16 172.16.0.0 172.31.255.255 192.0.0.192 192.0.2.1 192.88.99.1 192.168.1.1 198.18.0.1
    203.0.113.5 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 ::127.0.0.1 ::ffff:10.0.0.1
    64:ff9b::10.0.0.1 64:ff9b:1::1 2001::1 2001:db8::1 2002:7f00:1:: fc00::1 fd00:ec2::254 fe80::1
    fec0::1 ff0e::1
""".split()


def answering(*addresses):
    return lambda host: list(addresses)


def never_asked(host):
    raise AssertionError(f"{host} was looked up")


@pytest.mark.parametrize("address", NOT_PUBLIC)
def test_an_address_that_is_not_public_is_refused_typed_or_behind_a_name(address):
    typed = f"[{address}]" if ":" in address else address
    with pytest.raises(NotAllowed, match="public internet"):
        check(f"https://{typed}/", [], never_asked)
    with pytest.raises(NotAllowed, match="public internet"):
        check("https://hooks.example.com/", [], answering(PUBLIC, address))


@pytest.mark.parametrize(
    "address",
    [PUBLIC, "100.63.255.255", "100.128.0.0", "172.32.0.0", "2606:2800::1", f"64:ff9b::{PUBLIC}"],
)
def test_a_public_address_is_the_one_to_connect_to(address):
    target, found = check("https://Hooks.Example.com./a/é?b=1#c", [], answering(address))

    assert (target.origin, found) == (("https", "hooks.example.com", 443), [address])
    assert target.path == "/a/%C3%A9?b=1"


@pytest.mark.parametrize(
    "url",
    [
        "http://hooks.example.com/",
        "ftp://hooks.example.com/",
        "hooks.example.com",
        "https:///path",
        "https://user:secret@hooks.example.com/",
        "https://hooks.example.com\\@10.0.0.1/",
        "https://hooks.example.com/a\r\nHost: other",
        "https://hooks.example.com:0/",
        "https://hooks.example.com:65536/",
        "https://hooks..example.com/",
        "https://[::1/",
        "https://[2606:2800::1%25eth0]/",
        "https://localhost/",
        "https://LOCALHOST./",
        "https://app.localhost/",
        "https://postgres/",
        "https://billing.internal/",
        "https://2130706433/",
        "https://0x7f.0x1/",
        "https://0177.0.0.1/",
        "https://127.1/",
        "https://\uff11\uff12\uff17\u30020\u30020\u30021/",
    ],
)
def test_other_forms_are_refused_without_a_look_up(url):
    with pytest.raises(NotAllowed):
        check(url, [], never_asked)


def test_a_name_with_no_address_is_not_found():
    with pytest.raises(NotFound):
        check("https://hooks.example.com/", [], answering())


@pytest.mark.parametrize(
    ("url", "is_allowed"),
    [
        ("http://10.0.0.5:8080/in", True),
        ("http://10.0.0.5:8081/in", False),
        ("https://10.0.0.5:8080/in", False),
        ("https://BUS.agency.internal:443/in", True),
        ("http://bus.agency.internal/in", False),
        ("https://other.bus.agency.internal/in", False),
    ],
)
def test_the_operator_allows_exactly_the_origins_that_are_named(url, is_allowed):
    named = ["http://10.0.0.5:8080", "https://bus.agency.internal"]
    if is_allowed:
        assert check(url, named, answering("10.0.0.5"))[1] == ["10.0.0.5"]
    else:
        with pytest.raises(NotAllowed):
            check(url, named, answering("10.0.0.5"))
