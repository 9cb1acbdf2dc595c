"""An S3-compatible server on the loopback address. Import `bucket` into a test module to use it."""

import logging
import os
import uuid
from dataclasses import dataclass
from functools import cache

import boto3
import pytest

# With these boto3 asks no file, and no machine's metadata service, for credentials.
CREDENTIALS = {
    "AWS_ACCESS_KEY_ID": "for-tests",
    "AWS_SECRET_ACCESS_KEY": "for-tests",
    "AWS_DEFAULT_REGION": "us-east-1",
    "AWS_EC2_METADATA_DISABLED": "true",
    "AWS_CONFIG_FILE": os.devnull,
    "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
    "AWS_MAX_ATTEMPTS": "1",
    "no_proxy": "127.0.0.1",
}


@dataclass
class LocalBucket:
    name: str
    endpoint: str
    client: object

    @property
    def variables(self):
        """The environment of a process that is to keep its files here."""
        store = {"PLANWATCH_FILES": self.address, "PLANWATCH_S3_ENDPOINT": self.endpoint}
        return CREDENTIALS | store

    @property
    def address(self):
        return f"s3://{self.name}/portal"

    def use(self, settings):
        """Make it this process's store."""
        settings.FILE_STORE, settings.FILE_STORE_ENDPOINT = self.address, self.endpoint

    def at(self, key):
        return {"Bucket": self.name, "Key": f"portal/{key}"}


@cache
def _server():
    """It runs in a thread of this process until the tests end."""
    from moto.server import ThreadedMotoServer

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer(ip_address="127.0.0.1", port=0, verbose=False)
    server.start()
    endpoint = f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    return endpoint, boto3.Session().client("s3", endpoint_url=endpoint)


@pytest.fixture
def bucket(monkeypatch):
    for name, value in CREDENTIALS.items():
        monkeypatch.setenv(name, value)
    monkeypatch.delenv("AWS_PROFILE", raising=False)
    made = LocalBucket(f"planwatch-{uuid.uuid4().hex}", *_server())
    made.client.create_bucket(Bucket=made.name)
    return made
