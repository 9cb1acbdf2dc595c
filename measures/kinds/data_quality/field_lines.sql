-- The lines of the claims that are checked. A code that is all zeros, eights or nines is filler,
-- apart from D9999, which is a real dental code.
SELECT encounter, claim_id, c.claim_type, line, units, hcpcs,
       hcpcs IS NOT NULL AND NOT regexp_full_match(hcpcs, 'D?0+|D?8+|9+') AS coded
FROM received_lines JOIN {claims} c USING (encounter)
