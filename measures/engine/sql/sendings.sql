-- Every claim as it was sent, with its part in its encounter. None of the added flags is null.
SELECT r.*
       -- if untyped
       REPLACE (coalesce(r.claim_type, h.likely_type) AS claim_type)
       -- end
       -- The first sending of an encounter: never a correction, replacement, void or duplicate.
       , NOT coalesce(h.follows_another, false)
           AND coalesce(h.opens_encounter, r.frequency = '1' AND r.duplicate_of IS NULL) AS is_initial,
       -- An accepted replacement that changes nothing.
       coalesce(h.is_unchanged, false) AS is_unchanged,
       -- The rest are about the whole encounter, as of the run.
       coalesce(h.ever_accepted, r.outcome = 'accepted') AS ever_accepted,
       coalesce(h.is_voided, false) AS is_voided,
       coalesce(h.last_served, r.end_date) AS last_served,
       coalesce(r.paid_date, h.first_paid) AS first_paid
FROM received r LEFT JOIN {histories} h USING (encounter)
