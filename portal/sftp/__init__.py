"""The SFTP server, and the keys that open it. The SSH library is loaded only when it is used."""

import warnings

# The library names algorithms that `cryptography` is retiring. We offer none of them.
warnings.filterwarnings("ignore", message=".* is deprecated", module="asyncssh")
