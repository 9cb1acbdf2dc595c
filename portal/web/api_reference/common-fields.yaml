# Fields that mean the same in every object. A serializer's help_text, or an entry under `fields` in
# a subject's file, takes their place.
id: Its id in its collection.
state: The state's short name, such as `ohio`.
plan: The plan's code.
period: The period, such as 2016, FY2017, 2016Q3 or 2016-07.
measure: The measure's key in the rulebook.
stratum: The population or claim type. Blank or null if the measure has none.
sha256: The SHA-256 of the file's bytes, in hexadecimal.
size: The file's size in bytes.
documents: The supporting documents. Download each under `attachments`.
problems: What was found wrong with it, and notes on how it was read.
control_number: The number that the state gave the claim when it arrived.
claim_id: The plan's or the provider's own id for the claim.
member_id: The member's Medicaid id.
line_of_business: The plan's line of business.
created_at: When it was created.
received_at: When the file was received.
revoked_at: When it was revoked, or null.
rulebook_version: The number of the rulebook version that applies.
steps: The calculation in words, one step at a time.
format: The version of this object's stored format.
