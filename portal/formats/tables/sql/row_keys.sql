-- What tells one claim's rows from another's. The steps that follow refine it, where a table needs them.
CREATE OR REPLACE TABLE row_keys AS
SELECT position, claim_id, claim_line_number AS number, member_id,
       concat(coalesce(frequency_code, '1'), '|', original_claim_id) AS purpose,
       coalesce(revenue_center_code = '0001', false) AS is_total,
       coalesce(least(service_unit_quantity, quantity, days_supply, charge_amount, allowed_amount,
                      paid_amount) < 0, false) AS reversal,
       coalesce(frequency_code <> '1' OR original_claim_id IS NOT NULL
                OR bill_type_code[3] NOT IN ('1', ''), false) AS has_frequency,
       NULL::VARCHAR AS member, NULL::BIGINT AS sending
FROM key_cells;
