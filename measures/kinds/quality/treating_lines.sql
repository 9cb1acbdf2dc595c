-- Each line with a listed code, on its own date. A line that names no treating provider carries the
-- pay-to provider in that place.
SELECT encounter, member_id, c.claim_type, l.start_date AS day, billing_npi, line, hcpcs,
       l.rendering_npi AS provider
FROM {claims} c JOIN (FROM {lines} SEMI JOIN {codes} ON hcpcs = code) l USING (encounter)
WHERE l.start_date BETWEEN $start AND $end
  AND claim_start_date BETWEEN $earliest AND $latest AND c.start_date BETWEEN $earliest AND $latest
  -- Naming the claim keeps this slow test from being tried on every line of every code.
  AND (len($without_modifiers::VARCHAR[]) = 0 OR c.encounter IS NULL
       OR NOT coalesce(list_has_any(modifiers, $without_modifiers::VARCHAR[]), false))
