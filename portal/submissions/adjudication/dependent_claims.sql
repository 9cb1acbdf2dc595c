-- Find the few claims whose outcome depends on another claim, in its own file or an earlier one.
CREATE TABLE dependent_claims AS
SELECT * FROM sendings
WHERE claim_id IN (SELECT claim_id FROM sendings GROUP BY ALL HAVING count(*) > 1)
   OR visit IN (SELECT visit FROM sendings GROUP BY ALL HAVING count(*) > 1)
   -- if corrections
   OR frequency <> '1'
   OR claim_id IN (SELECT original_id FROM sendings)
   OR payer_claim_id IN (FROM plan_numbers_named)
   OR prescription_key IN (SELECT original_prescription FROM sendings)
   -- end
   -- if control_numbers
   OR encounter IN (SELECT original_encounter FROM sendings)
   -- end
   -- if touched
   OR claim_id IN (SELECT claim_id FROM touched)
   OR visit IN (SELECT visit FROM touched)
   -- end
