-- The stored claims that the file's claims may repeat, correct, replace or void.
CREATE TABLE touched AS
-- The date lets DuckDB skip the stored files of other months.
SELECT chain, NULL AS claim_id, visit
FROM (SELECT chain, start_date, visit_of(member_id, start_date, billing_npi, prescription_key) AS visit FROM received)
SEMI JOIN sendings USING (visit, start_date)
UNION ALL
-- Claim ids are slow to read. This part alone gives them, and it has every one that the file uses.
SELECT chain, claim_id, NULL FROM received
WHERE claim_id IN (SELECT unnest([claim_id, original_id]) FROM sendings)
-- if corrections
UNION ALL
SELECT chain, NULL, NULL FROM received SEMI JOIN plan_numbers_named USING (payer_claim_id)
-- end
-- if control_numbers
UNION ALL
SELECT chain, NULL, NULL FROM received r
SEMI JOIN (FROM sendings WHERE original_encounter IS NOT NULL) s ON r.encounter = s.original_encounter
-- end
-- if prescriptions
UNION ALL
SELECT chain, NULL, NULL FROM received r
SEMI JOIN (FROM sendings WHERE original_prescription IS NOT NULL) s
  ON r.prescription_key = s.original_prescription
-- end
