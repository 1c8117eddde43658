-- The five transactions, each one call at READ COMMITTED. They lock rows in one order (new orders,
-- customers, stock, districts, warehouses), so none deadlocks, and the hot rows are held the least.

-- A customer is given by number, or else by last name.
CREATE FUNCTION find_customer(w int, d int, c int, surname text) RETURNS int
LANGUAGE plpgsql STABLE AS $$
DECLARE
  namesakes int[];
BEGIN
  IF surname IS NULL THEN
    RETURN c;
  END IF;
  namesakes := ARRAY(SELECT c_id FROM customer
                     WHERE c_w_id = w AND c_d_id = d AND c_last = surname ORDER BY c_first);
  RETURN namesakes[(cardinality(namesakes) + 1) / 2];
END $$;

-- The lines come sorted by supplier and item. An unused item gives NULL, before anything is written.
CREATE FUNCTION new_order(w int, d int, c int, items int[], suppliers int[], quantities int[])
RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
  lines int := cardinality(items);
  prices int[];
  infos text[];
  info text;
  total bigint := 0;
  discount int;
  warehouse_tax int;
  district_tax int;
  taken int;
BEGIN
  prices := ARRAY(SELECT (SELECT i_price FROM item WHERE i_id = wanted) FROM unnest(items) AS wanted);
  IF array_position(prices, NULL) IS NOT NULL THEN
    RETURN NULL;
  END IF;
  SELECT c_discount, (SELECT w_tax FROM warehouse WHERE w_id = w) INTO discount, warehouse_tax
    FROM customer WHERE c_w_id = w AND c_d_id = d AND c_id = c;
  FOR line IN 1..lines LOOP
    UPDATE stock SET
        s_quantity = s_quantity - quantities[line] + 91 * (s_quantity < quantities[line] + 10)::int,
        s_ytd = s_ytd + quantities[line],
        s_order_cnt = s_order_cnt + 1,
        s_remote_cnt = s_remote_cnt + (s_w_id <> w)::int
      WHERE s_w_id = suppliers[line] AND s_i_id = items[line]
      RETURNING substr(s_dist, 24 * (d - 1) + 1, 24) INTO info;
    infos[line] := info;
    total := total + prices[line] * quantities[line];
  END LOOP;
  UPDATE district SET d_next_o_id = d_next_o_id + 1 WHERE d_w_id = w AND d_id = d
    RETURNING d_next_o_id - 1, d_tax INTO taken, district_tax;
  INSERT INTO orders VALUES (w, d, taken, c, NULL, lines, now());
  INSERT INTO new_order VALUES (w, d, taken);
  INSERT INTO order_line
    SELECT w, d, taken, line, items[line], suppliers[line], quantities[line],
      prices[line] * quantities[line], NULL, infos[line]
    FROM generate_series(1, lines) AS line;
  RETURN total * (10000 - discount) * (10000 + warehouse_tax + district_tax) / 100000000;
END $$;

CREATE FUNCTION payment(w int, d int, cents int, cw int, cd int, c int, surname text)
RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
  payer int := find_customer(cw, cd, c, surname);
  balance bigint;
  district_name text;
  warehouse_name text;
BEGIN
  UPDATE customer SET
      c_balance = c_balance - cents,
      c_ytd_payment = c_ytd_payment + cents,
      c_payment_cnt = c_payment_cnt + 1,
      c_data = CASE c_credit
        WHEN 'BC' THEN substr(format('%s %s %s %s %s %s|%s', payer, cd, cw, d, w, cents, c_data), 1, 500)
        ELSE c_data END
    WHERE c_w_id = cw AND c_d_id = cd AND c_id = payer
    RETURNING c_balance INTO balance;
  -- The history comes before the hot rows, so that they are locked for less time.
  SELECT d_name, (SELECT w_name FROM warehouse WHERE w_id = w) INTO district_name, warehouse_name
    FROM district WHERE d_w_id = w AND d_id = d;
  INSERT INTO history
    VALUES (cw, cd, payer, w, d, cents, now(), warehouse_name || '    ' || district_name);
  UPDATE district SET d_ytd = d_ytd + cents WHERE d_w_id = w AND d_id = d;
  UPDATE warehouse SET w_ytd = w_ytd + cents WHERE w_id = w;
  RETURN balance;
END $$;

CREATE FUNCTION order_status(w int, d int, c int, surname text)
RETURNS TABLE (balance bigint, item int, quantity int, amount int, delivered timestamptz)
LANGUAGE plpgsql STABLE AS $$
DECLARE
  asker int := find_customer(w, d, c, surname);
BEGIN
  RETURN QUERY
    SELECT (SELECT c_balance FROM customer WHERE c_w_id = w AND c_d_id = d AND c_id = asker),
      ol_i_id, ol_quantity, ol_amount, ol_delivery_d
    FROM order_line
    WHERE ol_w_id = w AND ol_d_id = d AND ol_o_id =
      (SELECT o_id FROM orders WHERE o_w_id = w AND o_d_id = d AND o_c_id = asker
       ORDER BY o_id DESC LIMIT 1);
END $$;

-- Returns how many districts had an order to deliver.
CREATE FUNCTION delivery(w int, carrier int) RETURNS int LANGUAGE plpgsql AS $$
DECLARE
  oldest int;
  recipient int;
  delivered int := 0;
BEGIN
  FOR d IN 1..10 LOOP
    DELETE FROM new_order WHERE no_w_id = w AND no_d_id = d AND no_o_id =
      (SELECT no_o_id FROM new_order WHERE no_w_id = w AND no_d_id = d
       ORDER BY no_o_id LIMIT 1 FOR UPDATE)
      RETURNING no_o_id INTO oldest;
    IF FOUND THEN
      UPDATE orders SET o_carrier_id = carrier WHERE o_w_id = w AND o_d_id = d AND o_id = oldest
        RETURNING o_c_id INTO recipient;
      WITH dated AS (
        UPDATE order_line SET ol_delivery_d = now()
          WHERE ol_w_id = w AND ol_d_id = d AND ol_o_id = oldest RETURNING ol_amount)
      UPDATE customer SET
          c_balance = c_balance + (SELECT sum(ol_amount) FROM dated),
          c_delivery_cnt = c_delivery_cnt + 1
        WHERE c_w_id = w AND c_d_id = d AND c_id = recipient;
      delivered := delivered + 1;
    END IF;
  END LOOP;
  RETURN delivered;
END $$;

CREATE FUNCTION stock_level(w int, d int, threshold int) RETURNS bigint
LANGUAGE plpgsql STABLE AS $$
DECLARE
  next_order int := (SELECT d_next_o_id FROM district WHERE d_w_id = w AND d_id = d);
  recent int[] := ARRAY(SELECT ol_i_id FROM order_line WHERE ol_w_id = w AND ol_d_id = d
                        AND ol_o_id BETWEEN next_order - 20 AND next_order - 1);
BEGIN
  RETURN (SELECT count(*) FROM stock
          WHERE s_w_id = w AND s_i_id = ANY (recent) AND s_quantity < threshold);
END $$;
