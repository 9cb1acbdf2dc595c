-- A stay can have begun in any file. Its other live bills come with only what links them up.
INSERT INTO older_claims BY NAME
SELECT encounter, encounter AS chain, outcome, '1' AS frequency, claim_type, bill_type, member_id,
       billing_npi, start_date, end_date, admission_date, disposition
FROM live ANTI JOIN older_claims USING (encounter)
WHERE encounter < $first AND {inpatient} AND coalesce(member_id, '') IN (FROM ({patients}))
