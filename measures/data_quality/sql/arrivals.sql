-- Live encounters by kind, provider, date of service and day of arrival. A replacement arrived when
-- its first version was accepted. Bit n of `services` stands for $services[n + 1].
CREATE OR REPLACE TABLE arrivals AS
WITH of_service AS (
    SELECT encounter, bit_or(1::BIGINT << (list_position($services::VARCHAR[], service) - 1)) AS services
    FROM ({services}) WHERE service IN $services::VARCHAR[] GROUP BY encounter
),
first_accepted AS (
    SELECT chain, min(received_on) AS arrived_on FROM received
    WHERE outcome = 'accepted' AND chain IN (SELECT chain FROM received WHERE chain <> encounter)
    GROUP BY chain
)
SELECT claim_type, coalesce(services, 0) AS services, coalesce(billing_npi, '') AS provider,
       start_date AS served_on, date_trunc('month', start_date)::DATE AS month,
       greatest(coalesce(arrived_on, received_on), start_date) AS arrived_on,
       min(billing_name) AS name, count(*)::INTEGER AS encounters
FROM live LEFT JOIN of_service USING (encounter) LEFT JOIN first_accepted USING (chain)
WHERE start_date BETWEEN $start AND $as_of
GROUP BY ALL
