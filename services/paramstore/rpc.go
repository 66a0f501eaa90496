package paramstore

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"math"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// submit takes a region through the queue. action names it in the log, which records each attempt to change the table.
func (s *service) submit(ctx context.Context, action string, request packed.ParametersRegion, content []byte) (result outcome, outputs []*pb.Output, err error) {
	outputs, err = s.host.Call(ctx, func(ctx context.Context, in *host.Input) error {
		done, err := s.queue.Submit(ctx, in, host.Message{
			Size: len(request.Append(nil)), Attached: len(content),
			Run:     func() { result = s.core.region(request, content) },
			Dropped: func() { result = s.core.regionDropped(request) },
		})
		if summary := summarize(content); done && request.Operation == packed.TableSet {
			s.host.Log.Info(action, "result", result.status, "version", summary.GetVersion(), "crc", fmt.Sprintf("%04X", summary.GetCrc()), "by", in.By())
		}
		if result.cause != nil {
			s.host.Log.Error("the upload failed", "cause", result.cause)
		}
		return err
	})
	return result, outputs, err
}

func regionOf(request *pb.StreamRegionsRequest) (region packed.ParametersRegion, content []byte, err error) {
	if content, err = host.BytesOf(request); err != nil {
		return region, nil, err
	}
	region.Region = packed.MemoryRegion{Address: request.GetAddress(), Length: uint32(len(content))}
	switch request.GetOperation() {
	case pb.Operation_OPERATION_GET:
		if region.Region.Length, content = request.GetLength(), nil; request.GetLength() > math.MaxInt32 {
			err = fmt.Errorf("a region's length is at most %d: give the table's", math.MaxInt32)
		}
	case pb.Operation_OPERATION_SET:
		region.Operation = packed.TableSet
	case pb.Operation_OPERATION_VALIDATE:
		region.Operation = packed.TableValidate
	default:
		err = errors.New("the operation is missing: give OPERATION_GET, OPERATION_SET or OPERATION_VALIDATE")
	}
	return region, content, err
}

func (s *service) StreamRegions(stream pb.ParamStoreService_StreamRegionsServer) error {
	return host.Converse(stream, func(ctx context.Context, request *pb.StreamRegionsRequest) (*pb.StreamRegionsResponse, error) {
		region, content, err := regionOf(request)
		if err != nil {
			return &pb.StreamRegionsResponse{Error: s.host.Refuse(err)}, nil
		}
		result, outputs, err := s.submit(ctx, "upload", region, content)
		return &pb.StreamRegionsResponse{Outputs: outputs, Error: s.host.Refuse(result.cause), TableHex: hex.EncodeToString(result.table)}, err
	})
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
	region := packed.ParametersRegion{Region: packed.MemoryRegion{Length: uint32(len(table))}, Operation: packed.TableSet}
	result, outputs, err := s.submit(ctx, action, region, table)
	if err != nil {
		return nil, err
	}
	switch summary := summarize(table); result.status {
	case packed.TableSuccess:
		return &pb.SetTableResponse{Outputs: outputs, Summary: summary}, nil
	case packed.TableLengthError:
		return nil, status.Errorf(codes.InvalidArgument, "Length_Error: the table has %d bytes and the store holds %d: check the layout against --table-bytes",
			len(table), s.tableBytes)
	case packed.TableCRCError:
		return nil, status.Errorf(codes.InvalidArgument, "Crc_Error: the table's header has CRC %04X and its content gives %04X: build it again",
			summary.GetCrc(), summary.GetComputedCrc())
	case packed.TableDropped:
		return nil, host.ErrQueueFull
	default:
		return nil, status.Errorf(codes.Internal, "%v: %v", result.status, result.cause)
	}
}

func (s *service) GetTable(ctx context.Context, _ *pb.GetTableRequest) (*pb.GetTableResponse, error) {
	region := packed.ParametersRegion{Region: packed.MemoryRegion{Length: uint32(s.tableBytes)}, Operation: packed.TableGet}
	result, _, err := s.submit(ctx, "download", region, nil)
	if err == nil && result.status == packed.TableDropped {
		err = host.ErrQueueFull
	}
	return &pb.GetTableResponse{TableHex: hex.EncodeToString(result.table), Summary: summarize(result.table)}, err
}

func (s *service) Dump(ctx context.Context, _ *pb.DumpRequest) (*pb.DumpResponse, error) {
	outputs, err := s.host.Execute(ctx, dumpParameterStore, nil, status.Error(codes.Internal, "Dump_Parameter_Store failed"))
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
