title: Tokens, SFTP and webhooks
description: How programs connect to Planwatch, and how it tells them of events.
collections:
  tokens: Your API tokens, and those of the people whom you manage.
  sftp-keys: The public keys that sign in to the SFTP server, and that server's address.
  webhooks: The addresses to which Planwatch sends signed events.
  webhook-deliveries: The log of what was sent to each webhook.
needs:
  webhooks: manage_people
  webhook-deliveries: manage_people
operations:
  POST tokens/{id}/revoke/: Revoke the token at once.
  POST sftp-keys/{id}/revoke/: Revoke the key at once.
fields:
  Token:
    name: What uses it.
    read_only: Whether it can only read.
    collections: The collections that it opens. None means all that its holder may see.
    expires_at: When it stops working.
  SftpKey HostKey:
    name: What uses it.
    algorithm: The key's algorithm, such as `ssh-ed25519`.
    fingerprint: As `ssh-keygen -l` prints it.
    usable: Whether it can still sign in.
    last_used_at: When it last signed in, or null.
  SftpServer:
    host: The server's host name.
    port: The server's port.
    host_keys: The keys by which a client knows the server.
  Webhook WebhookWithSecret:
    name: What receives it.
    url: The address to which events are posted.
    events: The events that it is sent.
    enabled: Whether it is on.
    disabled_reason: Why Planwatch turned it off, if it did.
    last_delivered_at: When a message last reached it, or null.
  WebhookDelivery:
    plan: The code of the plan whose webhook it is. Null for the state's own.
    webhook: The id of its webhook.
    message_id: The `webhook-id` header, which is the same in every try.
    event: The event that it tells of.
    message: The body that is sent.
    status: Whether it has been delivered.
    next_try_at: When it is next tried. Null unless it is pending.
    tries: Each try, oldest first.
  WebhookTry:
    at: When it was tried.
    milliseconds: How long it took.
  WebhookMessage:
    type: The event.
    timestamp: When it happened.
    data: What it is about.
  WebhookData:
    plan: The plan's code, or null.
    id: The id of the submission, scorecard, notice, to-do, sanction or other object.
    url: The object's page.
    status: The file's status.
    dry_run: Whether the file was only checked.
    test: Whether it is a test file.
    claims: The claims that were read.
    accepted: The claims that were accepted.
    pended: The claims that pended.
    rejected: The claims that were rejected.
    refused: The claims in a refused envelope.
    awaits_certification: Whether a certifier must still certify the file.
    kind: The kind of reference file.
    rows: The rows that the reference file had.
    final_version: The scorecard's final version. Null while it is provisional.
    step: The step that was taken on a notice or a sanction.
    due: The deadline, or null.
    days_left: The days until the deadline. Negative once it has passed.
    due_from: Either `plan` or `state`.
