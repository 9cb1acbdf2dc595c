-- A series' claims for care within the dates that were sent, failed an edit and still stand so.
SELECT count(*) FROM encounters
WHERE standing IN ('pended', 'rejected') AND frequency = '1' AND duplicate_of IS NULL
  AND start_date BETWEEN $start AND $end
  AND CASE $dimension
      WHEN 'claim_type' THEN claim_type = $code
      WHEN 'provider' THEN billing_npi = $code
      WHEN 'service' THEN encounter IN (SELECT encounter FROM ({services}) WHERE service = $code)
      ELSE true END
