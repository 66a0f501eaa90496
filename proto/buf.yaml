version: v2
lint:
  use: [STANDARD, COMMENTS]
  except:
    # The Stream RPCs of all services share their messages, so that one client serves them all.
    - RPC_REQUEST_RESPONSE_UNIQUE
    - RPC_RESPONSE_STANDARD_NAME
  ignore_only:
    # Encode, Send and StreamSends take one request, so that the same JSON serves for all three.
    RPC_REQUEST_STANDARD_NAME:
      - umbilical/v1/commander.proto
breaking:
  use: [FILE]
