-- Part the negative rows of a claim id from the original and the rebill that may share it.
UPDATE row_keys SET reversal = decided.reversal, purpose = concat(purpose, '|', decided.part)
FROM (
    WITH concerned AS (
        SELECT position, k.claim_id, k.member_id, number, reversal,
               coalesce(service_unit_quantity, quantity) AS units, charge_amount, paid_amount
        FROM (FROM row_keys SEMI JOIN (FROM row_keys WHERE reversal) USING (claim_id)) k
        JOIN key_cells USING (position)
    ),
    -- Some systems negate only the payment. A row is positive in what this claim's reversal negates.
    signed AS (
        SELECT *, CASE WHEN reversal THEN true
                       WHEN (units > 0 AND min(units) OVER claim < 0)
                         OR (charge_amount > 0 AND min(charge_amount) OVER claim < 0)
                         OR (paid_amount > 0 AND min(paid_amount) OVER claim < 0)
                         OR NOT bool_or(reversal) OVER claim THEN false END AS is_negative,
               coalesce(number <= lag(number) OVER (claim ORDER BY position), false) AS restarts
        FROM concerned
        WINDOW claim AS (PARTITION BY claim_id, member_id)
    ),
    blocks AS (
        SELECT *, count_if(restarts) OVER (PARTITION BY claim_id ORDER BY position) AS block,
               count(*) OVER (PARTITION BY claim_id, number) > 1 AND number IS NOT NULL AS is_repeat
        FROM signed
    ),
    -- A line that has no sign, such as one that paid nothing, goes with its neighbors.
    filled AS (
        SELECT position, claim_id, is_repeat, coalesce(
                   last_value(is_negative IGNORE NULLS) OVER in_block,
                   first_value(is_negative IGNORE NULLS) OVER (
                       in_block ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING),
                   false) AS reversal
        FROM blocks
        WINDOW in_block AS (PARTITION BY claim_id, block ORDER BY position)
    ),
    turns AS (
        SELECT *, coalesce(reversal <> lag(reversal) OVER (PARTITION BY claim_id ORDER BY position),
                           false) AS turns
        FROM filled
    )
    -- Repeated line numbers will tell the original from the rebill. Without them, each change of sign does.
    SELECT position, reversal,
           if(bool_or(is_repeat) OVER (PARTITION BY claim_id), reversal::INTEGER,
              count_if(turns) OVER (PARTITION BY claim_id ORDER BY position)) AS part
    FROM turns
) decided
WHERE row_keys.position = decided.position;
