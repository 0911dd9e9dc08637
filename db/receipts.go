package db

import "context"

// Receipt says what became of a file that was taken from the inbox.
type Receipt struct {
	Intake  string `db:"intake"` // names the files that were taken together
	Name    string `db:"name"`   // the file's path in the inbox
	At      Time   `db:"at"`
	Batch   int64  `db:"batch"`   // 0 if it was rejected, or its load changed nothing
	Reasons string `db:"reasons"` // empty unless it was rejected
}

// AddReceipt stores a receipt. It fails if the file has one.
func (t *Tx) AddReceipt(ctx context.Context, r Receipt) error {
	return t.exec(ctx, `INSERT INTO inbox_receipts (intake, name, at, batch, reasons) VALUES (?, ?, ?, ?, ?)`,
		r.Intake, r.Name, r.At, r.Batch, r.Reasons)
}

// Receipts returns those of one intake.
func (r Reader) Receipts(ctx context.Context, intake string) ([]Receipt, error) {
	return all[Receipt](ctx, r, `SELECT * FROM inbox_receipts WHERE intake = ? ORDER BY name`, intake)
}

// ReceiptCounts is how many files the inbox has ever loaded and rejected.
type ReceiptCounts struct {
	Loaded   int64 `db:"loaded"`
	Rejected int64 `db:"rejected"`
}

// ReceiptCounts counts the receipts.
func (r Reader) ReceiptCounts(ctx context.Context) (ReceiptCounts, error) {
	return one[ReceiptCounts](ctx, r, `SELECT COUNT(CASE WHEN reasons = '' THEN 1 END) AS loaded,
		COUNT(NULLIF(reasons, '')) AS rejected FROM inbox_receipts`)
}
