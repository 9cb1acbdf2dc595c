from django import forms

from portal.web.forms import LongText


class KeyForm(forms.Form):
    name = forms.CharField(
        label="What will use it?", help_text="Such as: Nightly encounter job", max_length=100
    )
    public_key = LongText(
        help_text="Paste the file that ends in .pub, or PuTTY's public key. Ed25519, ECDSA and "
        "RSA keys of 2048 bits or more are accepted. Never paste the private key."
    )
