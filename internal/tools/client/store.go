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

// callStore makes one call of a parameter store.
func callStore[Response any](ctx context.Context, c *Client, call func(context.Context, pb.ParamStoreServiceClient) (Response, error)) (Response, error) {
	ctx, cancel := context.WithTimeout(ctx, sendTimeout)
	defer cancel()
	response, err := call(ctx, pb.NewParamStoreServiceClient(c))
	if status.Code(err) == codes.Unimplemented {
		return response, fmt.Errorf("%s is not a parameter store: give the store's address", c.Address)
	}
	return response, c.Explain(err)
}

// Table returns the stored table, or with a number other than 0, that table of the history.
func (c *Client) Table(ctx context.Context, number uint64) ([]byte, error) {
	text, err := callStore(ctx, c, func(ctx context.Context, store pb.ParamStoreServiceClient) (string, error) {
		if number == 0 {
			response, err := store.GetTable(ctx, new(pb.GetTableRequest))
			return response.GetTableHex(), err
		}
		response, err := store.GetHistory(ctx, &pb.GetHistoryRequest{Number: number})
		return response.GetTableHex(), err
	})
	if err != nil {
		return nil, err
	}
	return hex.DecodeString(text)
}

// History returns the store's history.
func (c *Client) History(ctx context.Context) (*pb.ListHistoryResponse, error) {
	return callStore(ctx, c, func(ctx context.Context, store pb.ParamStoreServiceClient) (*pb.ListHistoryResponse, error) {
		return store.ListHistory(ctx, new(pb.ListHistoryRequest))
	})
}

// Store uploads a table, or with a number other than 0 rolls back to it, and then reads it back.
func (c *Client) Store(ctx context.Context, table []byte, number uint64) error {
	_, err := callStore(ctx, c, func(ctx context.Context, store pb.ParamStoreServiceClient) (*pb.SetTableResponse, error) {
		if number == 0 {
			return store.SetTable(ctx, &pb.SetTableRequest{Packed: &pb.SetTableRequest_Data{Data: table}})
		}
		return store.Rollback(ctx, &pb.RollbackRequest{Number: number})
	})
	if err != nil {
		return err
	}
	stored, err := c.Table(ctx, 0)
	if err != nil {
		return fmt.Errorf("the table was stored, and could not be read back: %w", err)
	}
	if !bytes.Equal(stored, table) {
		return fmt.Errorf("%s: the table read back is not the one sent: somebody else may have uploaded one, so see `umbilical table history`", c.Address)
	}
	return nil
}
