-- The lines of the claims that are checked. A code that is all zeros, eights or nines is filler.
SELECT encounter, claim_id, c.claim_type, line, units, hcpcs,
       hcpcs IS NOT NULL AND NOT regexp_full_match(hcpcs, 'D?0+|8+|9+') AS coded
FROM received_lines JOIN {claims} c USING (encounter)
