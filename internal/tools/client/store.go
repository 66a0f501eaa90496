package client

import (
	"bytes"
	"context"
	"encoding/hex"
	"fmt"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// NoHistoryNumber is the number of no table in a store's history, which counts from 1.
const NoHistoryNumber = 0

// callStore makes one call of a parameter store.
func (c *Client) callStore(ctx context.Context, call func(context.Context, pb.ParamStoreServiceClient) error) error {
	ctx, cancel := context.WithTimeout(ctx, sendTimeout)
	defer cancel()
	err := call(ctx, pb.NewParamStoreServiceClient(c))
	if status.Code(err) == codes.Unimplemented {
		return fmt.Errorf("%s is not a parameter store: give the store's address", c.Address)
	}
	return c.Explain(err)
}

// Table returns a table of the history, or with NoHistoryNumber the stored one.
func (c *Client) Table(ctx context.Context, number uint64) ([]byte, error) {
	var response interface{ GetTableHex() string }
	err := c.callStore(ctx, func(ctx context.Context, store pb.ParamStoreServiceClient) (err error) {
		if number == NoHistoryNumber {
			response, err = store.GetTable(ctx, new(pb.GetTableRequest))
		} else {
			response, err = store.GetHistory(ctx, &pb.GetHistoryRequest{Number: number})
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return hex.DecodeString(response.GetTableHex())
}

// History returns the store's history.
func (c *Client) History(ctx context.Context) (*pb.ListHistoryResponse, error) {
	var history *pb.ListHistoryResponse
	err := c.callStore(ctx, func(ctx context.Context, store pb.ParamStoreServiceClient) (err error) {
		history, err = store.ListHistory(ctx, new(pb.ListHistoryRequest))
		return err
	})
	return history, err
}

// Store makes a table the stored one, and then reads it back. With NoHistoryNumber it uploads the table.
// With another number it rolls back to that one of the history, which must be the same table.
func (c *Client) Store(ctx context.Context, table []byte, number uint64) error {
	err := c.callStore(ctx, func(ctx context.Context, store pb.ParamStoreServiceClient) (err error) {
		if number == NoHistoryNumber {
			_, err = store.SetTable(ctx, &pb.SetTableRequest{Packed: &pb.SetTableRequest_Data{Data: table}})
		} else {
			_, err = store.Rollback(ctx, &pb.RollbackRequest{Number: number})
		}
		return err
	})
	if err != nil {
		return err
	}
	stored, err := c.Table(ctx, NoHistoryNumber)
	if err != nil {
		return fmt.Errorf("the table was stored, and could not be read back: %w", err)
	}
	if !bytes.Equal(stored, table) {
		return fmt.Errorf("%s: the table read back is not the one sent: "+
			"somebody else may have uploaded one, so see `umbilical table history`", c.Address)
	}
	return nil
}
