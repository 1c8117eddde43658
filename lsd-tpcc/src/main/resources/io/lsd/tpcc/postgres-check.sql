-- The specification's twelve consistency conditions, and the stock against the order lines.
-- It returns each that fails, with the number of rows that break it.
WITH
  lines AS (
    SELECT ol_w_id AS w, ol_d_id AS d, ol_o_id AS o, count(*) AS lines,
      count(ol_delivery_d) AS dated, sum(ol_amount) FILTER (WHERE ol_delivery_d IS NOT NULL) AS worth
    FROM order_line GROUP BY 1, 2, 3),
  whole_orders AS (
    SELECT orders.*, lines.lines, dated, worth, no_o_id
    FROM orders
      LEFT JOIN lines ON (w, d, o) = (o_w_id, o_d_id, o_id)
      LEFT JOIN new_order ON (no_w_id, no_d_id, no_o_id) = (o_w_id, o_d_id, o_id)),
  districts AS (
    SELECT * FROM district
      LEFT JOIN (SELECT o_w_id AS d_w_id, o_d_id AS d_id, count(*) AS placed, max(o_id) AS latest,
                   sum(o_ol_cnt) AS promised FROM orders GROUP BY 1, 2) AS o USING (d_w_id, d_id)
      LEFT JOIN (SELECT no_w_id AS d_w_id, no_d_id AS d_id, count(*) AS waiting,
                   min(no_o_id) AS first_new, max(no_o_id) AS last_new
                 FROM new_order GROUP BY 1, 2) AS n USING (d_w_id, d_id)
      LEFT JOIN (SELECT w AS d_w_id, d AS d_id, sum(lines) AS stored
                 FROM lines GROUP BY 1, 2) AS l USING (d_w_id, d_id)
      LEFT JOIN (SELECT h_w_id AS d_w_id, h_d_id AS d_id, sum(h_amount) AS received
                 FROM history GROUP BY 1, 2) AS h USING (d_w_id, d_id)
      LEFT JOIN (SELECT c_w_id AS d_w_id, c_d_id AS d_id, sum(c_delivery_cnt) AS deliveries
                 FROM customer GROUP BY 1, 2) AS c USING (d_w_id, d_id)),
  warehouses AS (
    SELECT * FROM warehouse
      LEFT JOIN (SELECT d_w_id AS w_id, sum(d_ytd) AS of_districts, sum(received) AS received
                 FROM districts GROUP BY 1) AS d USING (w_id)),
  customers AS (
    SELECT c_balance, c_ytd_payment, coalesce(worth, 0) AS worth, paid FROM customer
      LEFT JOIN (SELECT o_w_id AS c_w_id, o_d_id AS c_d_id, o_c_id AS c_id, sum(worth) AS worth
                 FROM whole_orders GROUP BY 1, 2, 3) AS o USING (c_w_id, c_d_id, c_id)
      LEFT JOIN (SELECT h_c_w_id AS c_w_id, h_c_d_id AS c_d_id, h_c_id AS c_id, sum(h_amount) AS paid
                 FROM history GROUP BY 1, 2, 3) AS h USING (c_w_id, c_d_id, c_id)),
  stocks AS (
    SELECT s_ytd, s_order_cnt, s_remote_cnt, units, times, remote FROM stock
      LEFT JOIN (SELECT ol_supply_w_id AS s_w_id, ol_i_id AS s_i_id, sum(ol_quantity) AS units,
                   count(*) AS times, count(*) FILTER (WHERE ol_supply_w_id <> ol_w_id) AS remote
                 FROM order_line WHERE ol_o_id > {customers} GROUP BY 1, 2) AS l
        USING (s_w_id, s_i_id)),
  findings (name, holds) AS (
    SELECT 'condition 1', w_ytd = of_districts FROM warehouses
    UNION ALL SELECT 'condition 2', d_next_o_id - 1 = latest AND latest = coalesce(last_new, latest)
      FROM districts
    UNION ALL SELECT 'condition 3', waiting IS NULL OR waiting = last_new - first_new + 1 FROM districts
    UNION ALL SELECT 'condition 4', promised = stored FROM districts
    UNION ALL SELECT 'condition 5', (o_carrier_id IS NULL) = (no_o_id IS NOT NULL) FROM whole_orders
    UNION ALL SELECT 'condition 6', o_ol_cnt = lines FROM whole_orders
    UNION ALL SELECT 'condition 7', dated = CASE WHEN o_carrier_id IS NULL THEN 0 ELSE lines END
      FROM whole_orders
    UNION ALL SELECT 'condition 8', w_ytd = received FROM warehouses
    UNION ALL SELECT 'condition 9', d_ytd = received FROM districts
    UNION ALL SELECT 'condition 10', c_balance = worth - paid FROM customers
    UNION ALL SELECT 'condition 11', placed - coalesce(waiting, 0) = {delivered} + deliveries
      FROM districts
    UNION ALL SELECT 'condition 12', c_balance + c_ytd_payment = worth FROM customers
    UNION ALL SELECT 'the stock',
      (s_ytd, s_order_cnt, s_remote_cnt) = (coalesce(units, 0), coalesce(times, 0), coalesce(remote, 0))
      FROM stocks)
SELECT name, count(*) FROM findings WHERE holds IS NOT TRUE GROUP BY name ORDER BY name
