"""Where stored files are kept."""

from django.core.exceptions import ImproperlyConfigured

from portal.settings.base import env

# A folder, or s3://bucket/prefix. With neither, it is `files/` in the data folder.
FILE_STORE = env.str("PLANWATCH_FILES", "")
if "://" in FILE_STORE and not FILE_STORE.startswith("s3://"):
    raise ImproperlyConfigured("PLANWATCH_FILES must be a folder or s3://bucket/prefix.")
# For a bucket that is not Amazon's. boto3 finds the credentials and the region.
FILE_STORE_ENDPOINT = env.str("PLANWATCH_S3_ENDPOINT", "")
try:
    FILE_CACHE_BYTES = int(float(env.str("PLANWATCH_CACHE_GB", "") or 20) * 10**9)
except (ValueError, OverflowError) as error:
    raise ImproperlyConfigured("PLANWATCH_CACHE_GB must be a number, such as 20.") from error
# The public keys that `backup` encrypts to when it is given none.
BACKUP_PUBLIC_KEYS = [
    key.strip() for key in env.str("PLANWATCH_BACKUP_PUBLIC_KEYS", "").split(",") if key.strip()
]
