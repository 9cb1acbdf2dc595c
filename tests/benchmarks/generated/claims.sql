-- One file's claims. Each is worked out from its number alone, so a replacement or a void can
-- repeat a claim of an earlier file without reading it.
CREATE OR REPLACE TABLE drawn AS
-- A column is worked out again wherever its own SELECT names it, hence the many steps.
WITH numbered AS (
    SELECT n, n - 1 - pick(n, 1, 2 * $a_file) AS earlier FROM range($first, $first + $count) t(n)
),
sourced AS (
    SELECT n, if(draw(n, 2) < 0.04 AND earlier >= 0 AND draw(earlier, 2) >= 0.04
                 AND draw(earlier, 3) >= 0.015, earlier, n) AS k
    FROM numbered
),
-- Two claims of one visit, or the first and last bills of one stay.
paired AS (SELECT *, k < n AS amends, draw(k // 2, 4) < 0.15 AS is_paired FROM sourced),
visits AS (SELECT *, is_paired AND k % 2 = 1 AS is_second, k - is_second::INTEGER AS visit FROM paired),
placed AS (
    SELECT *, skewed(visit, 5, $members, 1.8) AS member,
           $start::DATE + abs($file_days[visit // $a_file + 1] - 2 - skewed(visit, 6, 40, 2))::INTEGER AS day,
           1 + skewed(visit, 7, 4 * nights, 2)::INTEGER AS days_in,
           if(is_second AND place = '23' AND nights = 0, 'professional', type) AS claim_type,
           round(usual_charge * (0.4 + 1.6 * draw(k, 16)), 2) AS charge,
           if(draw(k, 17) < 0.04, 'denied', 'paid') AS status
    FROM visits JOIN care ON slot = pick(visit, 8, 1000) ORDER BY n
)
SELECT $file * $room + n - $first AS encounter,
       $file_ids[k // $a_file + 1] * $room + k % $a_file AS chain, if(amends, chain, NULL) AS replaces,
       $start::DATE + $file_days[n // $a_file + 1]::INTEGER AS received_on,
       if(draw(n, 3) < 0.015, 'rejected', 'accepted') AS outcome,
       if(outcome = 'rejected', ['not_enrolled'], NULL) AS failed_edits,
       false AS corrects_a_pend, false AS ends_pend, $file AS judged_in,
       claim_type, charge, status, claim_type = 'institutional' AS is_facility,
       CASE claim_type WHEN 'pharmacy' THEN 'NCPDP' ELSE '837' || upper(claim_type[1]) END AS format,
       $plan || 'C' || n AS claim_id, if(amends, $plan || 'C' || k, NULL) AS original_claim_id,
       CASE WHEN NOT amends THEN '1' WHEN draw(n, 9) < 0.3 THEN '8' ELSE '7' END AS frequency,
       member_id($plan, member) AS member_id, 'LAST' || skewed(member, 10, 30000, 2) AS last_name,
       'FIRST' || skewed(member, 11, 3000, 2) AS first_name,
       born(member, $start) AS birth_date, gender_of(member) AS gender,
       day + if(nights > 0 AND is_second, days_in + 1, 0) AS start_date,
       start_date + if(nights > 0, days_in, 0) AS end_date,
       if(nights > 0, day, NULL) AS admission_date,
       nights > 0 AND is_paired AND NOT is_second AS is_interim,
       if(nights > 0 AND NOT is_interim, end_date, NULL) AS discharge_date,
       CASE WHEN is_interim THEN '30'
            WHEN is_facility THEN ['01', '06', '03', '02', '20'][1 + skewed(k, 12, 5, 8)] END AS disposition,
       if(claim_type IN ('professional', 'dental'), place, NULL) AS place_of_service,
       CASE WHEN is_interim THEN '112' WHEN nights > 0 AND is_second THEN '114'
            WHEN is_facility THEN bill END AS bill_type,
       if(nights > 0 AND NOT is_interim, lpad((1 + pick(visit, 13, 990))::VARCHAR, 3, '0'), NULL) AS drg,
       npi(provider_group, skewed(visit, 14, 5100, 3)) AS billing_npi,
       if(is_facility OR claim_type = 'pharmacy', NULL,
          npi(provider_group, skewed(k, 15, 5100, 2))) AS rendering_npi,
       if(status = 'denied', 0, round(charge * (0.5 + 0.3 * draw(n // 2, 18)), 2)) AS paid,
       if(status = 'denied', ['CO:' || ['96', '16', '18', '29'][1 + pick(k, 19, 4)]], NULL) AS adjustments,
       least(end_date + 1 + pick(k, 20, 12)::INTEGER, received_on) AS paid_date,
       if(claim_type = 'pharmacy', NULL, 10) AS diagnosis_version,
       CASE WHEN claim_type = 'pharmacy' THEN NULL
            WHEN draw(visit, 21) < 0.5 THEN diagnoses[1 + pick(visit, 22, len(diagnoses))]
            ELSE diagnosis(visit, 23) END AS primary_diagnosis,
       if(claim_type IN ('pharmacy', 'dental'), NULL,
          [diagnosis(k, 24), diagnosis(k, 25), diagnosis(k, 26), diagnosis(k, 27)]
              [:skewed(k, 28, 5, 1.5)]) AS other_diagnoses,
       if(nights > 0, 10, NULL) AS procedure_version,
       if(nights > 0, usual_procedures || ['0' || (100 + skewed(k, 29, 900, 2)) || '0ZZ'], NULL) AS procedures,
       CASE claim_type WHEN 'pharmacy' THEN 1 WHEN 'institutional' THEN 1 + pick(k, 30, 6)
                       ELSE 1 + skewed(k, 30, 4, 1.5) END AS line_count,
       md5($plan || k)::UUID AS fingerprint, k, codes, revenue
FROM placed;

-- The first line is the care itself. The others are tests, supplies and minor procedures.
CREATE OR REPLACE VIEW drawn_lines AS
SELECT encounter, claim_type, start_date AS claim_start_date, line, start_date, end_date,
       place_of_service, 1 AS units, paid_date,
       CASE WHEN NOT is_facility THEN NULL WHEN line = 1 THEN revenue
            ELSE '0' || (250 + skewed(j, 31, 190, 2)) END AS revenue_code,
       CASE WHEN line = 1 AND claim_type = 'professional' AND draw(j, 34) < 0.02 THEN 'T1015'
            WHEN line = 1 THEN nullif(codes[1 + pick(k, 32, len(codes))], '')
            WHEN claim_type = 'dental' THEN 'D' || (1000 + 10 * skewed(j, 33, 800, 3))
            WHEN draw(j, 34) < 0.7 THEN (70000 + skewed(j, 33, 4000, 3) * 7919 % 20000)::VARCHAR
            WHEN draw(j, 34) < 0.85 THEN (10000 + skewed(j, 33, 3000, 3) * 7919 % 60000)::VARCHAR
            ELSE 'AGJ'[1 + pick(j, 35, 3)] || (1000 + skewed(j, 33, 600, 3) * 7919 % 9000) END AS hcpcs,
       if(claim_type <> 'pharmacy' AND draw(j, 36) < 0.25,
          [['25', '59', 'RT', 'LT', '26', 'TC', 'U1', 'U3', 'UA'][1 + skewed(j, 37, 9, 2)]], NULL) AS modifiers,
       coalesce(rendering_npi, billing_npi) AS rendering_npi,
       if(drawn.rendering_npi IS NULL, 'billing', 'claim') AS rendering_source,
       round(charge / line_count, 2) AS charge, round(paid / line_count, 2) AS paid,
       if(claim_type = 'pharmacy', '99999' || (100000 + skewed(j, 38, 20000, 3) * 7919 % 900000), NULL) AS ndc,
       if(claim_type = 'pharmacy', (1000000 + pick(j, 39, 9000000))::VARCHAR, NULL) AS rx_number
FROM (SELECT *, k * 8 + line AS j FROM (SELECT *, unnest(range(1, line_count + 1)) AS line FROM drawn)) drawn;
