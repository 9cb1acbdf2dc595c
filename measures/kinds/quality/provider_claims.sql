-- The year's claims for members of the contract, less the services that their program leaves out.
SELECT encounter, c.claim_type, c.start_date AS day, billing_npi
FROM {claims} c
JOIN {coverage} e ON e.member_id = c.member_id AND c.start_date BETWEEN e.start_date AND e.end_date
ANTI JOIN ({left_out}) USING (encounter, population)
WHERE c.start_date BETWEEN $start AND $end AND list_contains($claim_types, c.claim_type)
