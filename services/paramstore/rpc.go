package paramstore

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"math"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/paramtable"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

func regionOf(request *pb.StreamRegionsRequest) (region, error) {
	content, err := host.BytesOf(request)
	if err != nil {
		return region{}, err
	}
	r := region{content: content}
	r.request.Region = packed.MemoryRegion{Address: request.GetAddress(), Length: uint32(len(content))}
	switch request.GetOperation() {
	case pb.Operation_OPERATION_GET:
		if request.GetLength() > math.MaxInt32 {
			return region{}, fmt.Errorf("a region's length is at most %d: give the table's", math.MaxInt32)
		}
		r.request.Operation = packed.TableGet
		r.request.Region.Length = request.GetLength()
		r.content = nil
	case pb.Operation_OPERATION_SET:
		r.request.Operation = packed.TableSet
	case pb.Operation_OPERATION_VALIDATE:
		r.request.Operation = packed.TableValidate
	default:
		return region{}, errors.New("the operation is missing: give OPERATION_GET, OPERATION_SET or OPERATION_VALIDATE")
	}
	return r, nil
}

// newRequest returns a request at address 0.
func newRequest(operation packed.TableOperation, length int) packed.ParametersRegion {
	return packed.ParametersRegion{Region: packed.MemoryRegion{Length: uint32(length)}, Operation: operation}
}

func (s *service) StreamRegions(stream pb.ParamStoreService_StreamRegionsServer) error {
	return host.Converse(stream, s.answerRegion)
}

func (s *service) answerRegion(ctx context.Context, asked *pb.StreamRegionsRequest) (*pb.StreamRegionsResponse, error) {
	r, err := regionOf(asked)
	if err != nil {
		return &pb.StreamRegionsResponse{Error: s.host.Refuse(err)}, nil
	}
	result, outputs, err := s.submit(ctx, "upload", r)
	return &pb.StreamRegionsResponse{
		Outputs:  outputs,
		Error:    s.host.Refuse(result.cause),
		TableHex: hex.EncodeToString(result.table),
	}, err
}

func (s *service) StreamCommands(stream pb.ParamStoreService_StreamCommandsServer) error {
	return s.host.StreamCommands(stream)
}

func (s *service) SetTable(ctx context.Context, request *pb.SetTableRequest) (*pb.SetTableResponse, error) {
	table, err := host.BytesOf(request)
	if err != nil {
		return nil, status.Error(codes.InvalidArgument, s.host.Refuse(err))
	}
	return s.upload(ctx, "upload", table)
}

func (s *service) Rollback(ctx context.Context, request *pb.RollbackRequest) (*pb.SetTableResponse, error) {
	table, err := s.storage.recall(request.GetNumber())
	if err != nil {
		return nil, status.Error(codes.NotFound, err.Error())
	}
	return s.upload(ctx, fmt.Sprintf("rollback to %d", request.GetNumber()), table)
}

func (s *service) upload(ctx context.Context, action string, table []byte) (*pb.SetTableResponse, error) {
	set := region{request: newRequest(packed.TableSet, len(table)), content: table}
	result, outputs, err := s.submit(ctx, action, set)
	if err != nil {
		return nil, err
	}
	summary := paramtable.Summarize(table)
	switch result.status {
	case packed.TableSuccess:
		return &pb.SetTableResponse{Outputs: outputs, Summary: summary}, nil
	case packed.TableLengthError:
		return nil, status.Errorf(codes.InvalidArgument,
			"Length_Error: the table has %d bytes and the store holds %d: check the layout against --table-bytes",
			len(table), s.tableBytes)
	case packed.TableCRCError:
		return nil, status.Errorf(codes.InvalidArgument,
			"Crc_Error: the table's header has CRC %04X and its content gives %04X: build it again",
			summary.GetCrc(), summary.GetComputedCrc())
	case packed.TableDropped:
		return nil, host.ErrQueueFull
	default:
		return nil, status.Errorf(codes.Internal, "%v: %v", result.status, result.cause)
	}
}

func (s *service) GetTable(ctx context.Context, _ *pb.GetTableRequest) (*pb.GetTableResponse, error) {
	result, _, err := s.submit(ctx, "download", region{request: newRequest(packed.TableGet, s.tableBytes)})
	if err != nil {
		return nil, err
	}
	if result.status == packed.TableDropped {
		return nil, host.ErrQueueFull
	}
	return &pb.GetTableResponse{
		TableHex: hex.EncodeToString(result.table),
		Summary:  paramtable.Summarize(result.table),
	}, nil
}

func (s *service) Dump(ctx context.Context, _ *pb.DumpRequest) (*pb.DumpResponse, error) {
	failure := status.Error(codes.Internal, "Dump_Parameter_Store failed")
	outputs, err := s.host.Execute(ctx, dumpParameterStore, nil, failure)
	return &pb.DumpResponse{Outputs: outputs}, err
}

func (s *service) ListHistory(context.Context, *pb.ListHistoryRequest) (*pb.ListHistoryResponse, error) {
	return s.storage.list(), nil
}

func (s *service) GetHistory(_ context.Context, request *pb.GetHistoryRequest) (*pb.GetHistoryResponse, error) {
	table, err := s.storage.recall(request.GetNumber())
	if err != nil {
		return nil, status.Error(codes.NotFound, err.Error())
	}
	return &pb.GetHistoryResponse{TableHex: hex.EncodeToString(table)}, nil
}
